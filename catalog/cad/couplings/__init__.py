"""What each coupling is made of. One outline serves both the drawings and the parts to cut."""
