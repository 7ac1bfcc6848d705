"""The study's folder, and files in it that survive a crash: tables by checksum, sealed JSON, the lock."""
