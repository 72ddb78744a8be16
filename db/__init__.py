"""The survey file: schema, migrations, transactions, history and queries. Internal."""
