"""The SQLite catalog: schema, migrations, the build and reads. The only place with SQL."""
