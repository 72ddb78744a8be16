"""The entry line, keypad and large display that Netting and Creel share."""
