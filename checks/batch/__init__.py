"""Files of claims, one JSON object a line, checked as a stream."""
