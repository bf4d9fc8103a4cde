"""Where the formulas were read. An older formula is cited through the paper or library that gives it."""

DAS = "Das, Alam and Razzaque"
DJORDJEVIC = "Djordjević, Stefanović and Mančić (2016)"
GRADZIEL = "Grądziel and Majewski (2019)"
MURAKAMI = "Murakami et al. (1972)"
SMUSZ = "Smusz and Wilk (2019)"
FLUIDS = "the fluids library"
