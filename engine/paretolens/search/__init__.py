"""Search methods, each behind the ask/tell protocol of `protocol`."""
