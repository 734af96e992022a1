"""The methods on arrays. Public functions check their input; the rest expect clean samples."""
