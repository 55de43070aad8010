(import (shapes ring)) ; error: the library (shapes ring) imports itself
