(export area sides unit)
