"""The HTTP front end: the API, the routes for CAT tools, and the post-editing page."""
