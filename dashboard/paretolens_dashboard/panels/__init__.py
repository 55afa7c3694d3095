"""The parts of the workspace. Each module holds its layout, callbacks and actions."""
