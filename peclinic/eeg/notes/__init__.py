"""What a technician's note means. Its words are data, with a file for each language in `words`."""
