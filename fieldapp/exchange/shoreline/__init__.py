"""The shoreline in and out: `files` finds its shapes, and `taking` makes a record of them."""
