"""Small helpers that any module may use. Nothing here computes on samples."""
