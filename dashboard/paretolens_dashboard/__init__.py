"""The Paretolens command line and page. Nothing here is public but the commands and routes."""
