"""What each analysis says when it is held to the case's one bar."""
