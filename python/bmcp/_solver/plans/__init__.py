"""What finds plans. Nothing here can raise the lower bound."""
