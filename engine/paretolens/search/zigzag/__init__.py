"""H. Wang's Direct Zig-Zag, as section 2.4 of the thesis on Enhanced Directed Search gives it."""
