package models

import _ "github.com/ecosweep/ecosweep/engine/models/apparent" // registers apparent-competition
