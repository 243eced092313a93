"""Reading files. Each format's module has NAME, a cheap `recognise`, and `parse`."""
