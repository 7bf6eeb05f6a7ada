"""The offline towns, coasts and limits as layers, for the canvas and for print."""
