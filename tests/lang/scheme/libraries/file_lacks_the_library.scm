(import (shapes square-body)) ; error: does not define the library (shapes square-body)
