"""One pump, judged: its checks, its warnings, its likely range and its runs in time."""
