(raise 'failed)
