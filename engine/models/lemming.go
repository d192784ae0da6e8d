package models

import _ "github.com/ecosweep/ecosweep/engine/models/lemming" // registers lemming-census
