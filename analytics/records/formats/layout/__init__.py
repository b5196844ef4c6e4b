"""Where the tables, their headings and their records lie among a file's cells."""
