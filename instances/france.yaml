# Towns of mainland France, to a hundredth of a degree. Distances are kilometres as the crow flies.
name: France from Bourges
p: 8
metric: haversine
cities: [Bourges, Paris, Lille, Calais, Amiens, Rouen, Caen, Cherbourg, Rennes, Brest, Lorient,
         Nantes, Angers, Le Mans, Tours, Orléans, Poitiers, La Rochelle, Limoges, Bordeaux,
         Bayonne, Pau, Toulouse, Cahors, Perpignan, Montpellier, Avignon, Marseille, Nice, Gap,
         Grenoble, Lyon, Annecy, Clermont-Ferrand, Dijon, Besançon, Mulhouse, Strasbourg, Metz,
         Reims, Troyes]
coordinates:  # latitude, longitude
  - [47.08,  2.40]  # Bourges
  - [48.86,  2.35]  # Paris
  - [50.63,  3.06]  # Lille
  - [50.95,  1.86]  # Calais
  - [49.89,  2.30]  # Amiens
  - [49.44,  1.10]  # Rouen
  - [49.18, -0.37]  # Caen
  - [49.63, -1.62]  # Cherbourg
  - [48.11, -1.68]  # Rennes
  - [48.39, -4.49]  # Brest
  - [47.75, -3.37]  # Lorient
  - [47.22, -1.55]  # Nantes
  - [47.47, -0.55]  # Angers
  - [48.01,  0.20]  # Le Mans
  - [47.39,  0.69]  # Tours
  - [47.90,  1.91]  # Orléans
  - [46.58,  0.34]  # Poitiers
  - [46.16, -1.15]  # La Rochelle
  - [45.83,  1.26]  # Limoges
  - [44.84, -0.58]  # Bordeaux
  - [43.49, -1.47]  # Bayonne
  - [43.30, -0.37]  # Pau
  - [43.60,  1.44]  # Toulouse
  - [44.45,  1.44]  # Cahors
  - [42.70,  2.90]  # Perpignan
  - [43.61,  3.88]  # Montpellier
  - [43.95,  4.81]  # Avignon
  - [43.30,  5.37]  # Marseille
  - [43.70,  7.27]  # Nice
  - [44.56,  6.08]  # Gap
  - [45.19,  5.72]  # Grenoble
  - [45.76,  4.84]  # Lyon
  - [45.90,  6.13]  # Annecy
  - [45.78,  3.09]  # Clermont-Ferrand
  - [47.32,  5.04]  # Dijon
  - [47.24,  6.02]  # Besançon
  - [47.75,  7.34]  # Mulhouse
  - [48.57,  7.75]  # Strasbourg
  - [49.12,  6.18]  # Metz
  - [49.26,  4.03]  # Reims
  - [48.30,  4.07]  # Troyes
