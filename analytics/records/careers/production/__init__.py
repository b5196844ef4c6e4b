"""Makes one roster, and values by date, of all the tables that an employer produced."""
