"""Reading files, electrode names, montages, profiles and signal quality."""
