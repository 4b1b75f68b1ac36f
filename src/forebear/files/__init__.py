"""Reading what people save, and writing what forebear stores."""
