"""The mechanism as a value: its links and joints, their equations, exact lengths and mobility."""
