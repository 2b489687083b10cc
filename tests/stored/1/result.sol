Route #1: 1 3
Route #2: 4 7
Route #3: 6 5 2
Cost 40.5
