"""What every service needs: refusals, users' text, the activity feed, retries."""
