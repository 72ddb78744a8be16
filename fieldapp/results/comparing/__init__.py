"""Several surveys side by side: one lake across years, or several lakes."""
