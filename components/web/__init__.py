"""The dashboard around the pages: access, the frame and downloads."""
