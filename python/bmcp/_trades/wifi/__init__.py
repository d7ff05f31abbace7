"""Channels for Wi-Fi access points."""
