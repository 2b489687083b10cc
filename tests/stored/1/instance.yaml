# Minutes by cargo bike in an imaginary old town. Hills make the way back differ from the way
# there, and null marks a pair with no legal route.
name: Old town bakery round
cities: [Bakery, Market, Castle, Harbour, Station, College, Hospital, Mill]
distances:  # row = from, column = to
  - [   0,    4,   15,    5,    7,   11,    9,    8]
  - [   6,    0,   11,    3,    8,    9,   10, null]
  - [   7,    5,    0,    8,   10,    4,    7,   12]
  - [   9,    7, null,    0,    6,   14,   13,    5]
  - [   7, null,   19,    5,    0,   12,  6.5,    4]
  - [   8,    6,  7.5,    9,    8,    0,    4,   11]
  - [ 7.5,    9,   12,   10,    5,    6,    0,    8]
  - [  10,   11, null,  4.5,    5,   16,   11,    0]
