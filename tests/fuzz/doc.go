// Package fuzz has the fuzz targets that run more than one stage of the compiler.
package fuzz
