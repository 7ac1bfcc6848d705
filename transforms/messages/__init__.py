"""All that Ekijo says, in English and Japanese. The sentences are in findings/, errors/ and phrases/."""
