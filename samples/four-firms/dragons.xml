<?xml version="1.0" encoding="UTF-8"?>
<!-- Last in line, but all that it may use is guaranteed. Relayed as plain TCP. -->
<ESLA Version="1">
  <InformationSection>
    <ContractName>Dragon Radio</ContractName>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0004" IdCodeType="ZZ">
        <OrganizationName>Dragon Radio</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>4 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@dragons.example</EMail>
          <Telephone>555-0104</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
    <Role Name="Server">
      <RolePlayer MemberId="0099" IdCodeType="ZZ">
        <OrganizationName>Imaginary Hosting</OrganizationName>
        <Contact Type="MainContact">
          <Name>Accounts desk</Name>
          <Address>
            <AddressLine>99 Placeholder Park</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@imaginary-hosting.example</EMail>
          <Telephone>555-0199</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
  </RoleSection>
  <ServicesSection>
    <AudioService Name="stream">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18084</Port>
      <Priority>40</Priority>
      <Report Type="Standard" Recipient="desk@dragons.example">
        <Interval>daily</Interval>
      </Report>
      <Event Value="Initial">
        <ResourceList>
          <GuaranteedBandwidth>
            <GuaranteedValue>3 MB/s</GuaranteedValue>
            <Availability>
              <RunningInterval>5 min</RunningInterval>
              <SampleInterval>5 s</SampleInterval>
              <Limit>99%</Limit>
            </Availability>
          </GuaranteedBandwidth>
          <MaximumBandwidth>3 MB/s</MaximumBandwidth>
        </ResourceList>
      </Event>
    </AudioService>
  </ServicesSection>
</ESLA>
