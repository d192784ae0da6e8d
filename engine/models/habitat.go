package models

import _ "github.com/ecosweep/ecosweep/engine/models/habitat" // habitat-selection
