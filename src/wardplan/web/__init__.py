"""The local web page and its JSON routes: parse, call, show."""
