"""The one special case of the checker: at a repeated eigenvalue, any eigenbasis is right."""
