"""What the server keeps: cases and accounts in SQLite, results and jobs in diskcache."""
