"""Followers, and the one contact model that turns their motion into a cam's surface."""
