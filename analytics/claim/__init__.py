"""Who is compared with whom, and who the plaintiffs are."""
