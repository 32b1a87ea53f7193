"""How a workspace is found: by flooding a grid with poses, or as a union of sheets swept by two inputs."""
