"""Questions about a class: a range of ages and dates, answered from the joint posterior."""
