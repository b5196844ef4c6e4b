"""What was lost, if liability is found: back pay, interest and front pay."""
