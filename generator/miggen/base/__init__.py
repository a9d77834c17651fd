"""What every layer of the generator uses: stored files, version numbers and shipped data."""
