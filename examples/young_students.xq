(: Good students who are young and, less importantly, tall. :)
for $x in document("students.xml")
where $x/GPA > 2.75
  and $x/age = #ling('young')# priority 0.6
  and $x/height > #tri(100,150,200)# priority 0.3
threshold 0.5
return $x/name
