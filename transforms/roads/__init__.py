"""Road segments and everything laid over them."""
