"""The results of Faust's 2011 thesis on muskellunge, by body type and minimum length in inches.

Tables 2, 5 and 7 are percentage declines in the fish that reach 40, 45 and 50 inches. Tables 3, 6
and 8 are those in RSD-38 and RSD-42. Tables 2 and 3 are for an angling F of 0.5, and Tables 7 and 8
add a spearing F of 0.5. Tables 5 and 6 are for Wisconsin's observed rates, which are not printed.

Table 4 is the angling F at which RSD-38 and RSD-42 fall below their goals, and Table 9 the angling
and then the spearing F for each. There, 0 is for a goal that is not met even without fishing.
None stands for a dash.
"""

import math

# This division was made before any fit. Each side has a table of numbers and one of RSD, and a
# table of angling alone and one of both fisheries.
FITTED = (2, 5, 8)
HELD_OUT = (3, 4, 6, 7, 9)

TROPHY_LENGTHS = (40, 45, 50)
RSD_GOALS = {38: 30, 42: 17}
STOCK_LENGTH = 30
BEYOND = math.inf  # printed as "> 0.5"

# The thesis prints no counts, but the percentages in Table 5 are ratios of whole fish, and give
# their denominators away: 2.8, 5.5, 8.3 and 18.3 are 3, 6, 9 and 20 of 109. These are the fish, of
# 1,000 recruits, that reach each trophy length without fishing.
UNFISHED = {"small": (36, 6, 0), "medium": (109, 32, 5), "large": (216, 109, 38)}

TABLE_2 = {
    ("small", 28): (80.0, 100.0, None),
    ("small", 40): (37.1, 100.0, None),
    ("medium", 40): (14.8, 64.5, 100.0),
    ("medium", 45): (0.0, 12.5, 60.0),
    ("medium", 50): (0.0, 0.0, 40.0),
    ("large", 40): (16.1, 56.4, 81.6),
    ("large", 45): (0.0, 19.3, 68.4),
    ("large", 50): (0.0, 0.0, 0.0),
}
TABLE_3 = {
    ("small", 28): (62.5, 86.6),
    ("small", 40): (0.0, 78.8),
    ("medium", 40): (0.0, 39.6),
    ("medium", 45): (0.0, 0.0),
    ("medium", 50): (0.0, 0.0),
    ("large", 40): (0.0, 33.8),
    ("large", 45): (0.0, 0.0),
    ("large", 50): (0.0, 0.0),
}
TABLE_4 = {
    ("small", 28): (0, 0),
    ("small", 40): (0, 0),
    ("medium", 40): (None, 0.1),
    ("medium", 45): (None, None),
    ("medium", 50): (None, None),
    ("large", 40): (None, BEYOND),
    ("large", 45): (None, None),
    ("large", 50): (None, None),
}
TABLE_5 = {
    ("small", 28, "angling", "average"): (16.7, 33.3, None),
    ("small", 28, "angling", "95%"): (41.7, 50.0, None),
    ("small", 28, "mixed", "average"): (25.0, 33.3, None),
    ("small", 28, "mixed", "95%"): (50.0, 66.7, None),
    ("small", 40, "angling", "average"): (8.3, 16.7, None),
    ("small", 40, "angling", "95%"): (13.9, 40.0, None),
    ("small", 40, "mixed", "average"): (11.1, 33.3, None),
    ("small", 40, "mixed", "95%"): (27.8, 66.7, None),
    ("medium", 40, "angling", "average"): (2.8, 12.5, 20.0),
    ("medium", 40, "angling", "95%"): (5.5, 31.3, 60.0),
    ("medium", 40, "mixed", "average"): (8.3, 21.9, 40.0),
    ("medium", 40, "mixed", "95%"): (18.3, 46.9, 60.0),
    ("medium", 45, "angling", "average"): (0.0, 3.1, 20.0),
    ("medium", 45, "angling", "95%"): (0.0, 6.3, 20.0),
    ("medium", 45, "mixed", "average"): (6.4, 12.5, 20.0),
    ("medium", 45, "mixed", "95%"): (15.6, 28.1, 60.0),
    ("medium", 50, "angling", "average"): (0.0, 0.0, 0.0),
    ("medium", 50, "angling", "95%"): (0.0, 0.0, 20.0),
    ("medium", 50, "mixed", "average"): (6.4, 12.5, 20.0),
    ("medium", 50, "mixed", "95%"): (14.7, 25.0, 40.0),
    ("large", 40, "angling", "average"): (1.4, 7.3, 15.8),
    ("large", 40, "angling", "95%"): (3.2, 22.0, 42.1),
    ("large", 40, "mixed", "average"): (5.6, 15.6, 26.3),
    ("large", 40, "mixed", "95%"): (15.5, 37.6, 60.5),
    ("large", 45, "angling", "average"): (0.0, 2.8, 10.5),
    ("large", 45, "angling", "95%"): (0.0, 6.4, 34.2),
    ("large", 45, "mixed", "average"): (5.1, 11.0, 23.7),
    ("large", 45, "mixed", "95%"): (10.6, 25.7, 52.6),
    ("large", 50, "angling", "average"): (0.0, 0.0, 0.0),
    ("large", 50, "angling", "95%"): (0.0, 0.0, 0.0),
    ("large", 50, "mixed", "average"): (4.2, 8.3, 13.2),
    ("large", 50, "mixed", "95%"): (11.6, 21.1, 34.2),
}
TABLE_6 = {
    ("small", 28, "angling", "average"): (11.7, 19.8),
    ("small", 28, "angling", "95%"): (29.8, 49.3),
    ("small", 28, "mixed", "average"): (14.7, 23.3),
    ("small", 28, "mixed", "95%"): (34.7, 53.4),
    ("small", 40, "angling", "average"): (0.0, 15.8),
    ("small", 40, "angling", "95%"): (0.0, 36.8),
    ("small", 40, "mixed", "average"): (4.2, 20.4),
    ("small", 40, "mixed", "95%"): (11.5, 45.4),
    ("medium", 40, "angling", "average"): (0.0, 7.0),
    ("medium", 40, "angling", "95%"): (0.0, 16.2),
    ("medium", 40, "mixed", "average"): (3.5, 11.7),
    ("medium", 40, "mixed", "95%"): (8.0, 27.3),
    ("medium", 45, "angling", "average"): (0.0, 0.0),
    ("medium", 45, "angling", "95%"): (0.0, 0.0),
    ("medium", 45, "mixed", "average"): (4.1, 6.0),
    ("medium", 45, "mixed", "95%"): (9.0, 17.1),
    ("medium", 50, "angling", "average"): (0.0, 0.0),
    ("medium", 50, "angling", "95%"): (0.0, 0.0),
    ("medium", 50, "mixed", "average"): (3.9, 7.8),
    ("medium", 50, "mixed", "95%"): (8.5, 17.5),
    ("large", 40, "angling", "average"): (0.0, 3.8),
    ("large", 40, "angling", "95%"): (0.0, 11.2),
    ("large", 40, "mixed", "average"): (2.6, 8.6),
    ("large", 40, "mixed", "95%"): (6.3, 22.5),
    ("large", 45, "angling", "average"): (0.0, 0.0),
    ("large", 45, "angling", "95%"): (0.0, 0.0),
    ("large", 45, "mixed", "average"): (2.7, 5.4),
    ("large", 45, "mixed", "95%"): (6.3, 13.7),
    ("large", 50, "angling", "average"): (0.0, 0.0),
    ("large", 50, "angling", "95%"): (0.0, 0.0),
    ("large", 50, "mixed", "average"): (2.6, 5.4),
    ("large", 50, "mixed", "95%"): (6.9, 13.5),
}
TABLE_7 = {
    ("small", 28): (91.4, 100.0, None),
    ("small", 40): (85.7, 100.0, None),
    ("medium", 40): (71.3, 90.3, 100.0),
    ("medium", 45): (69.7, 87.5, 100.0),
    ("medium", 50): (69.4, 87.1, 100.0),
    ("large", 40): (67.0, 90.0, 97.4),
    ("large", 45): (62.4, 85.3, 97.4),
    ("large", 50): (61.9, 82.4, 94.6),
}
TABLE_8 = {
    ("small", 28): (75.9, 91.4),
    ("small", 40): (55.9, 92.9),
    ("medium", 40): (48.3, 76.3),
    ("medium", 45): (47.7, 72.8),
    ("medium", 50): (48.3, 72.5),
    ("large", 40): (39.8, 73.7),
    ("large", 45): (40.6, 64.1),
    ("large", 50): (40.4, 64.0),
}
TABLE_9 = {
    ("small", 28): (0, 0, 0, 0),
    ("small", 40): (0, 0, 0, 0),
    ("medium", 40): (None, 0.3, 0.1, 0.1),
    ("medium", 45): (None, 0.3, None, 0.1),
    ("medium", 50): (None, 0.3, None, 0.1),
    ("large", 40): (None, BEYOND, BEYOND, 0.4),
    ("large", 45): (None, BEYOND, None, 0.4),
    ("large", 50): (None, BEYOND, None, 0.4),
}
