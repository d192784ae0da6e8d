package models

import _ "github.com/ecosweep/ecosweep/engine/models/ifd" // registers ifd-map and ifd-competition
