"""The folders of the inbox and the records that they hold."""
