"""Tolerance zones, the bands that they draw about a profile, and the follower's error."""
