"""What a report says. components/exports sets it as Word or HTML."""
