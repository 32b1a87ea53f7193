"""One module for each chain format. `formats.chain_file` tells the formats apart."""
