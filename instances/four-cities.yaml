# The four-city example of Miller, Tucker and Zemlin, Journal of the ACM 7(4), 1960.
name: four-cities
distances:
  - [ 0, 20, 23,  4]
  - [30,  0,  7, 27]
  - [25,  5,  0, 25]
  - [ 3, 21, 26,  0]
