"""One router for each group of routes. `ape.server.app` lists them."""
