"""The other schemes that forget by direction: Kreisselmeier's and Cao's."""
