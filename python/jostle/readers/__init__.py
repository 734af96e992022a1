"""Turns the files that people bring into trips."""
