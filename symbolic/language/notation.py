def plain_tokens(tokens, source):
    return tokens
