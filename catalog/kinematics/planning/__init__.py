"""From a mechanism to the order in which its bodies are placed."""
