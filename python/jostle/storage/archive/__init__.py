"""Archives hold the samples of trips. They are listed, read, grown and edited here."""
