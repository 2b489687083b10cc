# A van holds four pallets, and each town takes one. Distances are kilometres as the crow flies.
name: Tuesday deliveries
cities: [Utrecht, Amsterdam, Haarlem, Leiden, Den Haag, Rotterdam,
         Breda, Eindhoven, Nijmegen, Arnhem, Apeldoorn, Zwolle]
base: Utrecht
p: 4
metric: haversine
coordinates:  # latitude, longitude
  - [52.091, 5.122]
  - [52.373, 4.893]
  - [52.381, 4.637]
  - [52.160, 4.494]
  - [52.078, 4.313]
  - [51.923, 4.479]
  - [51.589, 4.776]
  - [51.441, 5.478]
  - [51.843, 5.859]
  - [51.985, 5.899]
  - [52.211, 5.970]
  - [52.512, 6.094]
